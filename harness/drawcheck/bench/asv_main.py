"""asv's command line, with its machine file in the current folder and not in the user's home."""

import os
import signal
import sys

from asv.machine import Machine, MachineCollection
from asv.main import main

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    path, machine = os.path.abspath("machine.json"), sys.argv[sys.argv.index("--machine") + 1]
    MachineCollection.get_machine_file_path = staticmethod(lambda: path)
    MachineCollection.save(machine, Machine.get_defaults() | {"machine": machine})
    main()
