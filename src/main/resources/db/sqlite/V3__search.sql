-- The trigrams of files.folded, filled in the background. Files after search_progress.seq are not in it yet.
create virtual table file_trigrams using fts5(
    folded, content = '', contentless_delete = 1, detail = none, tokenize = 'trigram case_sensitive 1'
);

create table search_progress (seq bigint not null);
insert into search_progress values (0);

create trigger files_leave_search after delete on files when old.seq <= (select seq from search_progress)
begin
    delete from file_trigrams where rowid = old.seq;
end;
