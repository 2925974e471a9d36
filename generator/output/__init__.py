"""Writing the output folder, without touching a file that is not ours."""
