"""Cutting a long recording and its text into pieces that can be searched one by one."""
