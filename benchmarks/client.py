"""A bare HTTP client for loopback. A full one would take more of the machine than the server does."""

import asyncio
import re
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager

Post = Callable[[bytes], Awaitable[tuple[int, bytes]]]


@asynccontextmanager
async def connection(port: int) -> AsyncIterator[Post]:
    reader, writer = await asyncio.open_connection("127.0.0.1", port)

    async def post(body: bytes) -> tuple[int, bytes]:
        head = b"POST /api/v1/solve HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n"
        writer.write(head % len(body) + body)
        reply = await reader.readuntil(b"\r\n\r\n")
        length = re.search(rb"content-length: (\d+)", reply)
        assert length
        return int(reply[9:12]), await reader.readexactly(int(length[1]))

    try:
        yield post
    finally:
        writer.close()
