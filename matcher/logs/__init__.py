"""On-board logs: find the columns, stream the rows, keep the steady running, and bin it by speed."""
