"""What changes every sample to make speech easier to hear: noise removal, and levelling the speakers."""
