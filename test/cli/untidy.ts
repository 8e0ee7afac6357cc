// A database as they come: every table here has something that a generator could trip over.

/** In standard SQL, with a few words that each engine replaces. */
const COMMON = `
create table users (id int primary key, name varchar(50) not null, password varchar(60), "apiKey" varchar(60),
  remember_token varchar(60), password_changed_at STAMP, token_count int, team_id int, deleted_at STAMP);
create table teams (id int primary key, name varchar(50) not null, owner_id int, foreign key (owner_id) references users (id));
create table profiles (user_id int primary key, bio text, foreign key (user_id) references users (id));
create table posts (id int primary key, title varchar(50) not null, status STATUS not null, rating RATING,
  author_id int not null, editor_id int, created_by int, comments_count int, price decimal(6, 2), meta JSON_DOC,
  foreign key (author_id) references users (id), foreign key (editor_id) references users (id),
  foreign key (created_by) references users (id));
create table videos (id int primary key, url varchar(50));
create table tags (id int primary key, name varchar(50) not null);
create table post_tag (post_id int, tag_id int, primary key (post_id, tag_id),
  foreign key (post_id) references posts (id), foreign key (tag_id) references tags (id));
create table favorites (id int primary key, user_id int not null, post_id int not null,
  foreign key (user_id) references users (id), foreign key (post_id) references posts (id));
create table memberships (team_id int, user_id int, role varchar(20), primary key (team_id, user_id),
  foreign key (team_id) references teams (id), foreign key (user_id) references users (id));
create table comments (id int primary key, body text, commentable_type varchar(50), commentable_id int, user_id int);
create table labels (id int primary key, name varchar(50));
create table labelables (label_id int not null, labelable_type varchar(50) not null, labelable_id int not null,
  foreign key (label_id) references labels (id));
create table categories (id int primary key, parent int, children int, name varchar(50), twin_id int,
  foreign key (twin_id) references categories (id), foreign key (parent) references categories (id));
create table tasks (id int primary key, name varchar(50));
create table task_links (to_id int, from_id int, weight int, primary key (from_id, to_id),
  foreign key (to_id) references tasks (id), foreign key (from_id) references tasks (id));
create table task_conflicts (task_id int, rival_id int, primary key (task_id, rival_id),
  foreign key (task_id) references tasks (id), foreign key (rival_id) references tasks (id));
create table countries (code varchar(2) primary key, name varchar(50));
create table "order" (region varchar(2), number int, "select" int, "not" int, country_code varchar(2),
  primary key (region, number), foreign key (country_code) references countries (code));
create table "Order Details" (id int primary key, region varchar(2), number int, "Unit Price" int, unit_price int,
  "2nd choice" text, "it's-odd?" text, "__proto__" text, foreign key (region, number) references "order" (region, number));
create table "größen" (id int primary key, "Höhe" int, "цена" int, "名前" text);
create table "顧客" (id int primary key);
create table "user" (id int primary key);
create table user_groups (id int primary key);
create table post_where (id int primary key);
create table queries (id int primary key);
create table dates (day date primary key);
create table news (id int primary key, payment_type varchar(20), payment_id int);
create table audit_log (message text, user_id int, foreign key (user_id) references users (id));
create table migrations (id int primary key, batch int);
create table sessions (id varchar(40) primary key, payload text);
create table personal_access_tokens (id int primary key, value varchar(60));
create table invitations (token varchar(40) primary key, email varchar(50));
create view post_totals as select author_id as user_id, count(*) as total from posts group by author_id;

insert into users values (1, 'Ada', 'hunter2', 'hunter2', 'hunter2', '2024-03-01 08:15:00', 3, null, null),
  (2, 'Bo', null, null, null, null, 0, null, null), (3, 'Gone', null, null, null, null, 0, null, '2024-01-01 00:00:00');
insert into teams values (1, 'Core', 1);
update users set team_id = 1;
insert into profiles values (1, 'Counts');
insert into posts values (1, 'First', 'in review', 'PG-13', 1, 2, 3, 7, 9.5, '{"a": 1}'), (2, 'Second', 'live', null, 2, null, null, 0, null, null);
insert into videos values (1, 'v');
insert into tags values (1, 'sql');
insert into post_tag values (1, 1);
insert into favorites values (1, 1, 2), (2, 1, 2);
insert into memberships values (1, 2, 'guest');
insert into comments values (1, 'On a post', 'App\\Models\\Post', 1, 1), (2, 'On a video', 'video', 1, 2), (3, 'Lost', 'App\\Models\\Poll', 1, 2);
insert into labels values (1, 'new');
insert into labelables values (1, 'App\\Models\\Post', 2), (1, 'video', 1);
insert into categories values (1, null, 5, 'All', null), (2, 1, 0, 'Books', 1), (3, 2, 0, 'Novels', null);
insert into tasks values (1, 'Plan'), (2, 'Build'), (3, 'Ship');
insert into task_links values (2, 1, 5), (3, 2, 8);
insert into task_conflicts values (1, 3);
insert into countries values ('se', 'Sweden');
insert into "order" values ('eu', 1, 4, 5, 'se');
insert into "Order Details" values (1, 'eu', 1, 10, 20, 'b', 'odd', 'p');
insert into "größen" values (1, 2, 3, '花');
insert into "顧客" values (1);
insert into "user" values (9);
insert into user_groups values (1);
insert into post_where values (1);
insert into queries values (1);
insert into dates values ('2024-03-01');
insert into news values (1, 'card', 1);
insert into audit_log values ('Hello', 1), ('Hello', 1);
`

const CIRCLE = 'alter table users add foreign key (team_id) references teams (id);'

export const UNTIDY = {
  sqlite: `${COMMON.replaceAll('STAMP', 'datetime')
    .replace('JSON_DOC', 'json')
    .replace('STATUS', "text check (status in ('draft', 'in review', 'live'))")
    .replace('RATING', `varchar check ("rating" in ('G', 'PG-13'))`)
    .replace('team_id int, deleted_at', 'team_id int references teams, deleted_at')}
    create table loose (id integer primary key, whole, ratio, word, mixed, raw, nothing_yet, big integer, created_at text,
      seen_at integer, sent_at integer, paid_at real, born_on text, due datetime, age integer, ends date);
    insert into loose values
      (1, 7, 0.5, 'a', 1, x'00ff', null, 5000000000, '2024-03-01 08:15:00', 1709280900, 1709280900000, 2460370.5, '2024-03-01', 1709280900, 30, '2024-03-01'),
      (2, 8, 2, 'b', 'two', null, null, 1, null, null, null, null, null, '2024-03-01T08:15:00Z', '', 'soon');
    create table gone (id integer);
    create view broken as select id from gone;
    drop table gone;
    create virtual table notes using fts5 (body);
    insert into notes values ('Find me');`,

  postgres: `create type post_status as enum ('draft', 'in review', 'live');
    ${COMMON.replaceAll('STAMP', 'timestamptz')
      .replace('JSON_DOC', 'jsonb')
      .replace('STATUS', 'post_status')
      .replace('RATING', "varchar(10) check (rating in ('G', 'PG-13'))")}
    ${CIRCLE}
    comment on table posts is 'What people write.';
    comment on column posts.title is 'Shown as """big""".\nOne line.';
    create domain email as varchar(50);
    create table exotic (id uuid primary key, mail email, sizes int[], moods post_status[], grid int[][], docs jsonb[],
      wait interval, address inet, spot point, words tsvector, cash money, span int4range, flags bit(3), page xml, big bigint, raw bytea);
    insert into exotic values ('00000000-0000-0000-0000-000000000001', 'a@b.c', '{1,null}', '{"in review"}', '{{1,2},{3,4}}', array['{"a": 1}'::jsonb],
      '1 day', '10.0.0.1', '(1,2)', 'a b', 5, '[1,3)', '101', '<a/>', 9007199254740993, '\\x00ff');
    create table events (id int, day date, user_id int references users, primary key (id, day)) partition by range (day);
    create table events_2023 partition of events for values from ('2023-01-01') to ('2024-01-01');
    create table events_2024 partition of events for values from ('2024-01-01') to ('2025-01-01');
    insert into events values (1, '2023-05-01', 1), (2, '2024-05-01', 1);
    create table offers (id int primary key, ends date not null);
    insert into offers values (1, 'infinity'), (2, '2024-03-01');
    create schema billing;
    create table billing.invoices (id int primary key, user_id int references users);
    create table billing.tags (id int primary key, invoice_id int references billing.invoices);
    insert into billing.invoices values (1, 1);
    insert into billing.tags values (5, 1);
    create materialized view broken as select id from posts with no data;`,

  mysql: `set sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES';
    ${COMMON.replaceAll('STAMP', 'datetime')
      .replace('JSON_DOC', 'json')
      .replace('STATUS', "enum('draft', 'in review', 'live')")
      .replace('RATING', "enum('G', 'PG-13')")
      .replace('title varchar(50) not null', `$& comment 'Shown as """big""".\nOne line.'`)}
    ${CIRCLE}
    alter table posts comment 'What people write.';
    create table exotic (id bigint unsigned primary key, perks set('wifi', 'hot tub'), built year, is_open tinyint(1),
      flags bit(3), visits int unsigned, spot point, opens time);
    insert into exotic values (18446744073709551615, 'wifi,hot tub', 1999, 1, 5, 4000000000, point(1, 2), '08:15');
    create table events (id int, day date, user_id int, primary key (id, day)) partition by hash (id) partitions 2;
    insert into events values (1, '2023-05-01', 1), (2, '2024-05-01', 1);
    create table offers (id int primary key, ends date not null);
    insert into offers values (1, '0000-00-00'), (2, '2024-03-01');
    create table gone (id int);
    create view broken as select id from gone;
    drop table gone;`,
}
