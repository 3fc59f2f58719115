"""Files as people save them, turned into physics objects."""
