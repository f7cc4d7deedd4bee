"""How the runtime says that work could not be done."""


class WorkerError(RuntimeError):
    """The workers were lost. The same command resumes from its checkpoint."""
