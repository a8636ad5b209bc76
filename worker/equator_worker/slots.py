"""The right to run a long job. A crew has one worker more than slots, so small jobs get through."""

import fcntl
import tempfile


class LongSlots:
    """Locks on the bytes of a file, shared by forking. The system frees a dead worker's."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 (open for the life of the crew)
        self._held = False

    def take(self) -> bool:
        """Hold a slot, unless others hold them all."""
        self._held = self._held or any(map(self._lock, range(self._count)))
        return self._held

    def _lock(self, slot: int) -> bool:
        try:
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, slot)
        except (BlockingIOError, PermissionError):
            return False
        return True

    def release(self) -> None:
        if self._held:
            fcntl.lockf(self._file, fcntl.LOCK_UN)
            self._held = False

    def any_free(self) -> bool:
        free = self.take()
        self.release()
        return free
