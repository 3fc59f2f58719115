"""A file a command: parse, call, render. Each imports its work only when run, which keeps start-up short."""
