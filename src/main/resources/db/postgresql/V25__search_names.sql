-- A search reads all entries that wait to be merged, so few are let wait.
create index entries_by_trigram on entries using gin (folded gin_trgm_ops) with (gin_pending_list_limit = 256);
create index folders_by_id on entries (id) where is_file = 0;
