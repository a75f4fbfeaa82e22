"""Imported only by the process that workers are forked from, so that each starts warm and shares its memory."""

import os

from app.web.warm import warm_up

if hasattr(os, "setpgrp"):
    os.setpgrp()  # If a signal to the server's group ended this process, its workers would be taken for dead.
warm_up()
