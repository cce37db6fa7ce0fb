update files set entry = placed.entry, version = placed.version, sent_path = coalesce(sent_path, path)
from (select file_seq, entry, row_number() over (partition by entry order by file_seq) as version from versions) placed
where placed.file_seq = files.seq;
drop table versions;
drop index files_by_path;
alter table files drop column path;
alter table files drop column path_hash;
alter table files drop column folded;
alter table trees drop column filed;
create index files_by_entry on files (entry, version, seq);
create index files_continuing on files (continues) where continues is not null;

update entries set last_version = history.version, stored_at = history.created_at, previous_at = history.previous_at,
    moved_at = history.changed_at
from (select f.entry, f.version, u.created_at, coalesce(u.changed_at, 0) as changed_at,
        coalesce(lag(u.created_at) over (partition by f.entry order by f.version), 0) as previous_at,
        lead(f.version) over (partition by f.entry order by f.version) as next_version
      from files f join uploads u on u.seq = f.upload_seq) history
where history.entry = entries.id and history.next_version is null;
create index entries_in_order on entries (parent, is_file, sort_key, name);

-- Only folders that hold nothing but received files may be the work of a link's pattern.
update entries set kept = 1 where id in (
    with recursive above (id) as (
        select parent from entries where (is_file = 1 and received = 0) or kept = 1
        union select e.parent from above join entries e on e.id = above.id)
    select id from above);

update files set modified_at = p.modified from dav_properties p
where p.entry = files.entry and p.modified_of = files.sha256
  and files.version = (select last_version from entries where id = p.entry);
alter table dav_properties drop column modified;
alter table dav_properties drop column modified_of;

delete from uploads where link_id is null and fields = '{}' and json is null
  and not exists (select 1 from files where upload_seq = uploads.seq);
update uploads set fileless = 1 where not exists (select 1 from files where upload_seq = uploads.seq);
create index uploads_in_trash on uploads (trash) where trash is not null;
create index uploads_charged on uploads (owner) where text_charged > 0;
