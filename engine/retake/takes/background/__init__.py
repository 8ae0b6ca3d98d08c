"""What lies under the words of an edit and must go on: music, noise and the room's reverberation."""
