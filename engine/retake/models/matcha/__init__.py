"""Matcha-TTS (Shivam Mehta, Ruibo Tu, Jonas Beskow, Éva Székely and Gustav Eje Henter, 2024)."""
