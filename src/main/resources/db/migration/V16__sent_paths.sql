-- The path that the client sent. Null while the file is still at that path.
alter table files add column sent_path text;
-- A received file that may have been moved has lost that path. Its name is what outsiders may still see.
update files set sent_path = substr(path, length(rtrim(path, replace(path, '/', ''))) + 1)
where upload_seq in (select seq from uploads where link_id is not null and changed_at is not null);

-- The file's path when it was shared.
alter table shared_files add column path text;
update shared_files set path = (select path from files where id = shared_files.file_id);

-- A request link that was given no title has an empty one.
update links set title = '' where kind = 'REQUEST' and title = 'Send files';
