"""The papers' two queues."""
