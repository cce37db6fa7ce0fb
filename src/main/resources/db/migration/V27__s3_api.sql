-- A key for the S3 API is a token of the kind S3. Checking a signature needs its secret, which is stored like a signing key's.
alter table tokens add column secret text;

-- What S3 clients sent with an object. A file that came another way has no row.
create table s3_objects (
    file_id  text primary key references files (id) on delete cascade,
    etag     text not null,
    -- These three are JSON.
    headers  text not null,
    checksum text,
    parts    text
) ${clustered};

-- A folder that is the key "dir/", with its headers, or a bucket that was created with a region.
create table s3_folders (
    entry   bigint primary key references entries (id) on delete cascade,
    headers text not null
) ${clustered};

-- A multipart upload's path, by which it is listed, and what the protocol knows about each of its parts.
alter table resumables add column listed_path text ${bytewise};
create index resumables_by_path on resumables (owner, listed_path, id) where listed_path is not null and upload_id is null;
alter table segments add column details text;

-- In the order of keys, a folder's name ends in a slash.
create index folders_by_key on entries (parent, (name || '/') ${bytewise}) where is_file = 0;

-- Whether the item's folder was only implied, as by a key. A restore then leaves it so.
alter table trash add column implied integer not null default 0;
