"""From a run to frames: what each moment shows, and the words that go with it."""
