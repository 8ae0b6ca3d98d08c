"""What an edit learns from the recording around it: the speaker and the room."""
