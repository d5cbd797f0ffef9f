"""The one exception that users are meant to see."""


class TopobathyError(Exception):
    """A problem the user can fix. The message names the file, the cause and the fix."""
