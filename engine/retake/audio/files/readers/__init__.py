"""From a file's bytes to one track's samples: libsndfile and FFmpeg, faulty headers, and the file's clock."""
