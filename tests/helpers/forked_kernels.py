"""A real kernel that starts as a fork, with the large packages already imported."""

import multiprocessing
import os
import sys

import psutil
from jupyter_client.provisioning import LocalProvisioner

_IMPORTED = ["ipykernel.kernelapp", "ipykernel.debugger", "mcbook.exercises", "mcbook.explorers"]


def _be_a_kernel(arguments, folder, environment):
    import matplotlib
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()
    os.chdir(folder)
    os.environ.update(environment)
    matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
    sys.argv[1:] = arguments
    IPKernelApp.launch_instance()


class _Process(psutil.Process):
    """As much of Popen as Jupyter asks for."""

    stdin = stdout = stderr = None

    def poll(self):
        return None if self.is_running() else 0


class Provisioner(LocalProvisioner):
    async def launch_kernel(self, cmd, **options):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([__name__, *_IMPORTED])
        arguments = cmd[cmd.index("-f") :], options["cwd"], options["env"]
        (process := context.Process(target=_be_a_kernel, args=arguments)).start()
        self.process, self.pid, self.pgid = _Process(process.pid), process.pid, process.pid
        return self.connection_info
