-- Has its one row from when the catalog is known to be a backup until a server has started on it.
create table pending_restore (
    id integer primary key
);

-- The blobs that verify has found damaged. The next upload of the same content takes their place.
create table damaged_blobs (
    blob_key text primary key
);
