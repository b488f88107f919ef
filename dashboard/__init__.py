"""Pages and commands that read across apps."""
