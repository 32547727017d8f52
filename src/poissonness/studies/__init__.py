"""Any simulation study: its file, its processes, its stages and its exhibits."""
