"""Running the portal: its data directory, its processes and the queue folder."""
