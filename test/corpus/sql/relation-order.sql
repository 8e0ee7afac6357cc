-- { posts(orderBy: [{ author: { age: ASC } }, { comments: { count: DESC } }]) { title } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (
  select coalesce(to_json(t1."title"::text)::text, 'null') as v
  from "public"."posts" t1
  where t1."deleted_at" is null
  order by
   (select t2."age" from "public"."users" t2 where t2."id" = t1."user_id" and t2."deleted_at" is null limit 1) nulls last,
   (
    select count(*)
    from "public"."comments" t3
    where t3."commentable_id" = t1."id" and t3."commentable_type" = $1::text and t3."deleted_at" is null) desc,
   t1."id"
  limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(cast('' as char(16777216) character set utf8mb4), if(p4.c3 is null, 'null', json_quote(convert(p4.c3 using utf8mb4)))) as v
from (
  select
   (select t2.`age` from `users` t2 where t2.`id` = t1.`user_id` and t2.`deleted_at` is null limit 1) as c0,
   (
    select count(*)
    from `comments` t3
    where
     t3.`commentable_id` = t1.`id`
     and if(
      charset(t3.`commentable_type`) <> 'binary', 1,
      (18446744073709551615 + length(concat('joinery_raise:retyped', charset(t3.`commentable_type`)))))
     and (
      t3.`commentable_type` = convert(? using `utf8mb4`) collate `utf8mb4_bin`
      and cast(convert(t3.`commentable_type` using utf8mb4) as binary) = cast(? as binary))
     and t3.`deleted_at` is null) as c1,
   t1.`id` as c2, t1.`title` as c3
  from `posts` t1
  where t1.`deleted_at` is null
  order by
   (select t2.`age` from `users` t2 where t2.`id` = t1.`user_id` and t2.`deleted_at` is null limit 1) is null,
   (select t2.`age` from `users` t2 where t2.`id` = t1.`user_id` and t2.`deleted_at` is null limit 1),
   (
    select count(*)
    from `comments` t3
    where
     t3.`commentable_id` = t1.`id`
     and if(
      charset(t3.`commentable_type`) <> 'binary', 1,
      (18446744073709551615 + length(concat('joinery_raise:retyped', charset(t3.`commentable_type`)))))
     and (
      t3.`commentable_type` = convert(? using `utf8mb4`) collate `utf8mb4_bin`
      and cast(convert(t3.`commentable_type` using utf8mb4) as binary) = cast(? as binary))
     and t3.`deleted_at` is null) desc,
   t1.`id`
  limit 100001) p4
order by p4.c0 is null, p4.c0, p4.c1 desc, p4.c2;

-- mariadb
select concat(cast('' as char(16777216) character set utf8mb4), if (p4.c3 is null, 'null', json_quote(convert (p4.c3 using utf8mb4)))) as v
from (
  select
   (select t2.`age` from `users` t2 where t2.`id` = t1.`user_id` and t2.`deleted_at` is null limit 1) as c0,
   (
    select count(*)
    from `comments` t3
    where
     t3.`commentable_id` = t1.`id`
     and if (
      charset (t3.`commentable_type`) <> 'binary', 1,
      (18446744073709551615 + length(concat('joinery_raise:retyped', charset (t3.`commentable_type`)))))
     and (
      t3.`commentable_type` = convert (? using `utf8mb4`) collate `utf8mb4_bin`
      and cast(convert (t3.`commentable_type` using utf8mb4) as binary) = cast(? as binary))
     and t3.`deleted_at` is null) as c1,
   t1.`id` as c2, t1.`title` as c3
  from `posts` t1
  where t1.`deleted_at` is null
  order by
   (select t2.`age` from `users` t2 where t2.`id` = t1.`user_id` and t2.`deleted_at` is null limit 1) is null,
   (select t2.`age` from `users` t2 where t2.`id` = t1.`user_id` and t2.`deleted_at` is null limit 1),
   (
    select count(*)
    from `comments` t3
    where
     t3.`commentable_id` = t1.`id`
     and if (
      charset (t3.`commentable_type`) <> 'binary', 1,
      (18446744073709551615 + length(concat('joinery_raise:retyped', charset (t3.`commentable_type`)))))
     and (
      t3.`commentable_type` = convert (? using `utf8mb4`) collate `utf8mb4_bin`
      and cast(convert (t3.`commentable_type` using utf8mb4) as binary) = cast(? as binary))
     and t3.`deleted_at` is null) desc,
   t1.`id`
  limit 100001) p4
order by p4.c0 is null, p4.c0, p4.c1 desc, p4.c2;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (
  select json_quote(cast(p4.c3 as text)) as v
  from (select (
      select t2."age"
      from "users" t2
      where (random() & 255 or joinery_tick (t2."id")) and t2."id" = t1."user_id" and t2."deleted_at" is null limit 1) as c0,
     (
      select count(*)
      from "comments" t3
      where
       (random() & 255 or joinery_tick (t3."id")) and t3."commentable_id" = t1."id" and t3."commentable_type" = ? collate binary
       and t3."deleted_at" is null) as c1,
     t1."id" as c2, t1."title" as c3
    from "posts" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by (
      select t2."age"
      from "users" t2
      where (random() & 255 or joinery_tick (t2."id")) and t2."id" = t1."user_id" and t2."deleted_at" is null limit 1) nulls last,
     (
      select count(*)
      from "comments" t3
      where
       (random() & 255 or joinery_tick (t3."id")) and t3."commentable_id" = t1."id" and t3."commentable_type" = ? collate binary
       and t3."deleted_at" is null) desc,
     t1."id"
    limit 100001) p4
  order by p4.c0 nulls last, p4.c1 desc, p4.c2 limit -1 offset 0) r;
