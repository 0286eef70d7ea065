"""Parquet files, which need the optional pyarrow."""

import io

from workbench.core.errors import ScenarioError
from workbench.trial_data.files.sheet import (
    Sheet,
    Wanted,
    columns_to_keep,
    numbered,
    require_few_rows,
)
from workbench.trial_data.files.unpacking import require_size


def read_parquet(raw: bytes, wanted: Wanted) -> Sheet:
    try:
        from pyarrow.parquet import ParquetFile
    except ImportError:
        raise ScenarioError(
            'needs pyarrow: pip install pyarrow, or the extra as in pip install ".[parquet]"'
        ) from None
    file = ParquetFile(io.BytesIO(raw))
    about, kept = file.metadata, columns_to_keep(file.schema_arrow.names, wanted.columns)
    require_few_rows(about.num_rows)
    size = sum(
        about.row_group(group).column(column).total_uncompressed_size
        for group in range(about.num_row_groups)
        for column in range(about.num_columns)
        if about.schema.column(column).name in kept
    )
    require_size(size)
    # As dictionaries, repeated texts are held once, however long they are.
    table = ParquetFile(io.BytesIO(raw), read_dictionary=kept).read(kept)
    return Sheet(numbered(table.to_pandas(ignore_metadata=True)))
