"""The one reader of data files, in the forms that people have them."""

from nr_port.reader.columns import Columns, read_columns
from nr_port.reader.options import ReadOptions
from nr_port.reader.tables import Counts, read_table

__all__ = ["Columns", "Counts", "ReadOptions", "read_columns", "read_table"]
