"""The largest input that osmt takes."""

MAX_ITEMS = 5_000
MAX_TYPES = 5_000
MAX_EDGES = 200_000
MAX_ROUNDS = 10_000
MAX_COPIES = 100_000  # of all items together
MAX_PERIODS = 1_000
# Policies keep tables by copy and round, and by period and row of the instance.
MAX_COPY_ROUNDS = 200_000_000
MAX_PERIOD_ROWS = 10_000_000
MAX_FILE_BYTES = 50 * 2**20  # after unpacking
MAX_ROWS = 2**20  # a spreadsheet's height; empty rows count, since they too take time
MAX_COLUMNS = 2**14  # and its width

MAX_NAME_LENGTH = 200
MAX_DESCRIPTION_LENGTH = 5_000
MAX_TIMEOUT = 10**9  # fits the engine's 32-bit counters
MAX_NUMBER = 1e100  # a weight or a rate; its square must stay finite for a standard error

MAX_RUNS = 100_000_000
MAX_SEED = 2**64 - 1
