"""Reading and writing: projects, tables and workbooks."""
