-- A picture's size, upright. It is 0 if its header has none, and null until the header has been read.
alter table files add column width integer;
alter table files add column height integer;

create index files_to_measure on files (seq) where width is null and substr(content_type, 1, 6) = 'image/';
