-- One row for each event and listener, until it has arrived. A null due_at means failed for good.
create table deliveries (
    seq           ${sequence},
    id            text    not null unique,
    event_id      text    not null,
    type          text    not null,
    listener      text    not null,
    created_at    bigint  not null,
    due_at        bigint,
    claimed_by    text,
    attempts      integer not null default 0,
    failing_since bigint,
    last_error    text,
    payload       text    not null
);
create index deliveries_due on deliveries (listener, due_at, seq);
