"""What the client and the server must agree on: messages, statuses and limits."""
