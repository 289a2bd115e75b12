"""The gRPC API. What the client shares with it is in `dialogue.wire`."""
