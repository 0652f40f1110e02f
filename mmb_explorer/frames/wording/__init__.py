"""The sentences of the frames, as plain text. Whoever shows them escapes them."""
