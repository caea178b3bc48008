"""Running the portal: its data directory and keys, its processes and the queue folder."""
