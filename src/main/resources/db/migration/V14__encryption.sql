-- The ids of the keys that blobs or secrets may be encrypted with. A start needs them all.
create table encryption_keys (
    id text primary key
);
