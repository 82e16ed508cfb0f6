"""Time reading a Parquet file on one thread, or write one from a CSV file and a type."""
import sys
import time

import pyarrow as pa
import pyarrow.csv
import pyarrow.dataset  # read_table would import it on the clock
import pyarrow.parquet as pq

if len(sys.argv) > 2:
    table = pyarrow.csv.read_csv(sys.argv[2])
    pq.write_table(table.cast(pa.schema([(name, sys.argv[3]) for name in table.column_names])), sys.argv[1])
else:
    pa.set_cpu_count(1)
    pa.set_io_thread_count(1)
    start = time.process_time()
    table = pq.read_table(sys.argv[1], use_threads=False)
    print(time.process_time() - start)
