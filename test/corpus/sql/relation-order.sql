-- { posts(orderBy: [{ author: { age: ASC } }, { comments: { count: DESC } }]) { title } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (
  select coalesce(to_json(posts_1."title"::text)::text, 'null') as v
  from "public"."posts" posts_1
  where posts_1."deleted_at" is null
  order by
   (select users_2."age" from "public"."users" users_2 where users_2."id" = posts_1."user_id" and users_2."deleted_at" is null limit 1
   ) nulls last,
   (
    select count(*)
    from "public"."comments" comments_3
    where comments_3."commentable_id" = posts_1."id" and comments_3."commentable_type" = $1::text and comments_3."deleted_at" is null
   ) desc, posts_1."id"
  limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  if(posts_page_4.title_3 is null, 'null', json_quote(convert(posts_page_4.title_3 using utf8mb4)))) as v
from (
  select
   (select users_2.`age` from `users` users_2 where users_2.`id` = posts_1.`user_id` and users_2.`deleted_at` is null limit 1) as sort_0,
   (
    select count(*)
    from `comments` comments_3
    where
     comments_3.`commentable_id` = posts_1.`id`
     and if(
      charset(comments_3.`commentable_type`) <> 'binary', 1,
      (18446744073709551615 + length(concat('joinery_raise:retyped', charset(comments_3.`commentable_type`)))))
     and (
      comments_3.`commentable_type` = convert(? using `utf8mb4`) collate `utf8mb4_bin`
      and cast(convert(comments_3.`commentable_type` using utf8mb4) as binary) = cast(? as binary))
     and comments_3.`deleted_at` is null) as sort_1,
   posts_1.`id` as sort_2, posts_1.`title` as title_3
  from `posts` posts_1
  where posts_1.`deleted_at` is null
  order by
   (select users_2.`age` from `users` users_2 where users_2.`id` = posts_1.`user_id` and users_2.`deleted_at` is null limit 1) is null,
   (select users_2.`age` from `users` users_2 where users_2.`id` = posts_1.`user_id` and users_2.`deleted_at` is null limit 1),
   (
    select count(*)
    from `comments` comments_3
    where
     comments_3.`commentable_id` = posts_1.`id`
     and if(
      charset(comments_3.`commentable_type`) <> 'binary', 1,
      (18446744073709551615 + length(concat('joinery_raise:retyped', charset(comments_3.`commentable_type`)))))
     and (
      comments_3.`commentable_type` = convert(? using `utf8mb4`) collate `utf8mb4_bin`
      and cast(convert(comments_3.`commentable_type` using utf8mb4) as binary) = cast(? as binary))
     and comments_3.`deleted_at` is null) desc,
   posts_1.`id`
  limit 100001) posts_page_4
order by posts_page_4.sort_0 is null, posts_page_4.sort_0, posts_page_4.sort_1 desc, posts_page_4.sort_2;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  if (posts_page_4.title_3 is null, 'null', json_quote(convert (posts_page_4.title_3 using utf8mb4)))) as v
from (
  select
   (select users_2.`age` from `users` users_2 where users_2.`id` = posts_1.`user_id` and users_2.`deleted_at` is null limit 1) as sort_0,
   (
    select count(*)
    from `comments` comments_3
    where
     comments_3.`commentable_id` = posts_1.`id`
     and if (
      charset (comments_3.`commentable_type`) <> 'binary', 1,
      (18446744073709551615 + length(concat('joinery_raise:retyped', charset (comments_3.`commentable_type`)))))
     and (
      comments_3.`commentable_type` = convert (? using `utf8mb4`) collate `utf8mb4_bin`
      and cast(convert (comments_3.`commentable_type` using utf8mb4) as binary) = cast(? as binary))
     and comments_3.`deleted_at` is null) as sort_1,
   posts_1.`id` as sort_2, posts_1.`title` as title_3
  from `posts` posts_1
  where posts_1.`deleted_at` is null
  order by
   (select users_2.`age` from `users` users_2 where users_2.`id` = posts_1.`user_id` and users_2.`deleted_at` is null limit 1) is null,
   (select users_2.`age` from `users` users_2 where users_2.`id` = posts_1.`user_id` and users_2.`deleted_at` is null limit 1),
   (
    select count(*)
    from `comments` comments_3
    where
     comments_3.`commentable_id` = posts_1.`id`
     and if (
      charset (comments_3.`commentable_type`) <> 'binary', 1,
      (18446744073709551615 + length(concat('joinery_raise:retyped', charset (comments_3.`commentable_type`)))))
     and (
      comments_3.`commentable_type` = convert (? using `utf8mb4`) collate `utf8mb4_bin`
      and cast(convert (comments_3.`commentable_type` using utf8mb4) as binary) = cast(? as binary))
     and comments_3.`deleted_at` is null) desc,
   posts_1.`id`
  limit 100001) posts_page_4
order by posts_page_4.sort_0 is null, posts_page_4.sort_0, posts_page_4.sort_1 desc, posts_page_4.sort_2;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (
  select json_quote(cast(posts_page_4.title_3 as text)) as v
  from (select (
      select users_2."age"
      from "users" users_2
      where (random() & 255 or joinery_tick (users_2."id")) and users_2."id" = posts_1."user_id" and users_2."deleted_at" is null limit 1
     ) as sort_0,
     (
      select count(*)
      from "comments" comments_3
      where
       (random() & 255 or joinery_tick (comments_3."id")) and comments_3."commentable_id" = posts_1."id"
       and comments_3."commentable_type" = ? collate binary and comments_3."deleted_at" is null) as sort_1,
     posts_1."id" as sort_2, posts_1."title" as title_3
    from "posts" posts_1
    where (random() & 255 or joinery_tick (posts_1."id")) and posts_1."deleted_at" is null
    order by (
      select users_2."age"
      from "users" users_2
      where (random() & 255 or joinery_tick (users_2."id")) and users_2."id" = posts_1."user_id" and users_2."deleted_at" is null limit 1
     ) nulls last,
     (
      select count(*)
      from "comments" comments_3
      where
       (random() & 255 or joinery_tick (comments_3."id")) and comments_3."commentable_id" = posts_1."id"
       and comments_3."commentable_type" = ? collate binary and comments_3."deleted_at" is null) desc,
     posts_1."id"
    limit 100001) posts_page_4
  order by posts_page_4.sort_0 nulls last, posts_page_4.sort_1 desc, posts_page_4.sort_2 limit -1 offset 0) r;
