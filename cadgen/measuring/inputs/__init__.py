"""Reads files of measurements: tables, probe logs and worksheets here, and drawings and scans in
`drawings`."""
