"""One function a command: read the inputs, compute, and describe the outcome as a Result."""
