-- The trigrams are now those of each file's name, since a folder can move without its files being touched.
insert into file_trigrams (file_trigrams) values ('delete-all');
update search_progress set seq = 0;
create index folders_by_id on entries (id, folded) where is_file = 0;
