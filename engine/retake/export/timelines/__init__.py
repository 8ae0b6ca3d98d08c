"""The cut as a timeline for another editor: OpenTimelineIO, Final Cut 7 XML or a REAPER project."""
