"""A client of Citygen Server. The messages are in `citygen.v1`."""
from citygen.client import Client, error_detail
from citygen.mirror import Chunk, Mirror
from citygen.watch import Watch

__all__ = ["Chunk", "Client", "Mirror", "Watch", "error_detail"]
