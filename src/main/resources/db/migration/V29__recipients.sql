-- Someone with a personal URL for a link. A URL that has ended keeps its row, so that it answers with 410.
create table recipients (
    seq                ${sequence},
    id                 text    not null unique,
    link_id            text    not null,
    token              text    not null unique,
    name               text    not null,
    email              text,
    -- The email address in lower case.
    address            text,
    -- The name of their own folder, and the same case-folded. Both are empty for a share.
    folder             text    not null,
    folded_folder      text    not null,
    -- The account against which their mail counts, and the URL at which it reached the service.
    added_by           text    not null,
    base_url           text    not null,
    invited            integer not null default 0,
    removed            integer not null default 0,
    -- They have asked for no more reminders.
    stopped            integer not null default 0,
    reminder_queued_at bigint,
    reminded_at        bigint,
    downloaded_at      bigint
);
create index recipients_of_link on recipients (link_id, seq);
create index recipients_by_address on recipients (link_id, address);
create index recipients_by_folder on recipients (link_id, folded_folder);

-- The files of this document that arrived up to received_at no longer count.
create table returned_documents (
    recipient_id text   not null,
    document     text   not null,
    received_at  bigint not null,
    reason       text   not null,
    primary key (recipient_id, document)
) ${clustered};

alter table uploads add column recipient_id text;
-- A copy of the link's due_at.
alter table uploads add column due_at bigint;
create index uploads_by_recipient on uploads (recipient_id, seq) where recipient_id is not null;
alter table resumables add column recipient_id text;

alter table links add column due_at bigint;
-- The time zone in which mails give the link's times.
alter table links add column zone text;
-- Durations before due_at, with commas between them.
alter table links add column remind text;
alter table links add column next_reminder_at bigint;
create index links_to_remind on links (next_reminder_at) where next_reminder_at is not null;
-- The first download through a share's common URL.
alter table links add column downloaded_at bigint;

-- The questions and the folder that a request link had before it was changed.
create table link_history (
    seq       ${sequence},
    link_id   text   not null,
    ended_at  bigint not null,
    questions text   not null,
    folder    text
);
create index link_history_of_link on link_history (link_id, seq);

-- The number that an export gave a sender among those of the same name. Both are hashes.
create table sender_numbers (
    link_id text    not null,
    sender  text    not null,
    name    text    not null,
    number  integer not null,
    primary key (link_id, sender)
) ${clustered};

-- For a mail: the link's id and the address in lower case, and the account whose daily limit it waits for.
alter table deliveries add column addressee text;
alter table deliveries add column account text;
update deliveries set addressee = lower(batch) where listener = 'partwise-mail';
create index deliveries_by_addressee on deliveries (addressee) where addressee is not null;

-- The last day's mails, and the latest that went out to each addressee within a year.
create table sent_mail (
    id         text primary key,
    addressee  text   not null,
    type       text   not null,
    -- Null if it counts against no daily limit.
    account    text,
    started_at bigint not null,
    sent_at    bigint
);
create index sent_mail_by_addressee on sent_mail (addressee, sent_at);
create index sent_mail_by_account on sent_mail (account, started_at) where account is not null;
