-- SQLite's entries_by_name is in byte order already.
create index files_by_key on entries (parent, name collate "C") where is_file = 1;
