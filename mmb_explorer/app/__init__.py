"""What every page shares: the user's workspace, its run, and the error boundary."""
