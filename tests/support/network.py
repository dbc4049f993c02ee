"""A way to Postgres whose open connections can fall silent, as they do when its machine disappears."""

import asyncio
import threading
from contextlib import contextmanager, suppress
from urllib.parse import parse_qs, urlsplit


class Relay:
    def __init__(self, socket_path):
        self._socket_path, self._era, self.url = socket_path, 0, None

    def silence(self):
        """Later connections work."""
        self._era += 1

    async def serve(self, reader, writer):
        far_reader, far_writer = await asyncio.open_unix_connection(self._socket_path)
        await asyncio.gather(self._pass_on(reader, far_writer), self._pass_on(far_reader, writer))

    async def _pass_on(self, reader, writer):
        era = self._era
        with suppress(OSError):
            while piece := await reader.read(2**16):
                if era == self._era:
                    writer.write(piece)
        writer.close()


@contextmanager
def relayed(url):
    parts = urlsplit(url)
    relay, loop = Relay(f"{parse_qs(parts.query)['host'][0]}/.s.PGSQL.5432"), asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    server = asyncio.run_coroutine_threadsafe(
        asyncio.start_server(relay.serve, "127.0.0.1", 0), loop
    ).result()
    relay.url = f"postgres://{parts.username}@127.0.0.1:{server.sockets[0].getsockname()[1]}{parts.path}"

    async def stop():
        server.close()
        others = asyncio.all_tasks() - {asyncio.current_task()}
        if others:
            await asyncio.wait(others, timeout=5)

    try:
        yield relay
    finally:
        asyncio.run_coroutine_threadsafe(stop(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
