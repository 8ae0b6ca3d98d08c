"""What a text holds but nobody says: titles, speakers' labels, time stamps and notes of sounds."""
