create table if not exists users (
  id integer primary key,
  username varchar(40) not null collate nocase unique check (username <> ''),
  email varchar(254) not null collate nocase unique check (email like '_%@_%'),
  password_hash text not null,
  bio text,
  image text
);

create table if not exists follows (
  follower_id integer not null references users (id) on delete cascade,
  followee_id integer not null references users (id) on delete cascade,
  primary key (follower_id, followee_id),
  check (follower_id <> followee_id)
);
create index if not exists follows_followee_id on follows (followee_id);

create table if not exists articles (
  id integer primary key,
  author_id integer not null references users (id),
  slug text not null unique,
  title varchar(200) not null check (title <> ''),
  description text not null,
  body text not null,
  created_at datetime not null default current_timestamp,
  updated_at datetime not null default current_timestamp
);
create index if not exists articles_author_id on articles (author_id);

create table if not exists favorites (
  user_id integer not null references users (id) on delete cascade,
  article_id integer not null references articles (id) on delete cascade,
  primary key (user_id, article_id)
);
create index if not exists favorites_article_id on favorites (article_id);

create table if not exists tags (
  id integer primary key,
  name varchar(40) not null unique check (name <> '')
);

create table if not exists article_tag (
  article_id integer not null references articles (id) on delete cascade,
  tag_id integer not null references tags (id),
  primary key (article_id, tag_id)
);
create index if not exists article_tag_tag_id on article_tag (tag_id);

create table if not exists comments (
  id integer primary key,
  article_id integer not null references articles (id) on delete cascade,
  author_id integer not null references users (id),
  body text not null check (body <> ''),
  created_at datetime not null default current_timestamp
);
create index if not exists comments_article_id on comments (article_id);
create index if not exists comments_author_id on comments (author_id);
