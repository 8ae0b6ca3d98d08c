"""SESD (Justin Lovelace, Soham Ray, Kwangyoun Kim, Kilian Weinberger and Felix Wu, 2024)."""
