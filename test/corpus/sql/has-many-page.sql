-- { users(limit: 3) { name posts(orderBy: [{ votes: DESC }], limit: 2, offset: 1) { title } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce(to_json(users_page_2.name_1::text)::text, 'null'),
    '[' || array_to_string(array(
      select coalesce(to_json(posts_page_4.title_2::text)::text, 'null')
      from (
        select posts_3."votes" as sort_0, posts_3."id" as sort_1, posts_3."title" as title_2
        from "public"."posts" posts_3
        where posts_3."user_id" = users_page_2.id_2 and posts_3."deleted_at" is null
        order by 1 desc nulls last, 2 limit 2 offset 1) posts_page_4
      order by posts_page_4.sort_0 desc nulls last, posts_page_4.sort_1 limit 2),
     ',') || ']') as v
  from (
    select users_1."id" as sort_0, users_1."name" as name_1, users_1."id" as id_2
    from "public"."users" users_1
    where users_1."deleted_at" is null
    order by 1 limit 3) users_page_2
  order by users_page_2.sort_0 limit 3) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  if(users_page_2.name_1 is null, 'null', json_quote(convert(users_page_2.name_1 using utf8mb4))), ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(posts_page_4.title_2 is null, 'null', json_quote(convert(posts_page_4.title_2 using utf8mb4)))),
        ',')
       order by
        if(connection_id(), posts_page_4.sort_0 is null, null), if(connection_id(), posts_page_4.sort_0, null) desc,
        posts_page_4.sort_1 separator ''),
      ''),
     count(*), ']')
   from (
     select posts_3.`votes` as sort_0, posts_3.`id` as sort_1, posts_3.`title` as title_2
     from `posts` posts_3
     where posts_3.`user_id` = users_page_2.id_2 and posts_3.`deleted_at` is null
     order by posts_3.`votes` desc, posts_3.`id` limit 2 offset 1) posts_page_4)) as v
from (
  select users_1.`id` as sort_0, users_1.`name` as name_1, users_1.`id` as id_2
  from `users` users_1
  where users_1.`deleted_at` is null
  order by users_1.`id` limit 3) users_page_2
order by users_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  if (users_page_2.name_1 is null, 'null', json_quote(convert (users_page_2.name_1 using utf8mb4))), ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (posts_3.`title` is null, 'null', json_quote(convert (posts_3.`title` using utf8mb4)))),
        ',')
       order by posts_3.`votes` is null, posts_3.`votes` desc, posts_3.`id` separator '' limit 2 offset 1),
      ''),
     least(greatest(count(*) - 1, 0), 2), ']')
   from `posts` posts_3
   where posts_3.`user_id` = users_page_2.id_2 and posts_3.`deleted_at` is null)) as v
from (
  select users_1.`id` as sort_0, users_1.`name` as name_1, users_1.`id` as id_2
  from `users` users_1
  where users_1.`deleted_at` is null
  order by users_1.`id` limit 3) users_page_2
order by users_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',', json_quote(cast(users_page_2.name_1 as text)),
    (select '[' || coalesce(
       group_concat(json_quote(cast(posts_page_4.title_2 as text)), ',' order by posts_page_4.sort_0 desc nulls last, posts_page_4.sort_1),
       '') || ']'
     from (
       select posts_3."votes" as sort_0, posts_3."id" as sort_1, posts_3."title" as title_2
       from "posts" posts_3
       where (random() & 255 or joinery_tick (posts_3."id")) and posts_3."user_id" = users_page_2.id_2 and posts_3."deleted_at" is null
       order by posts_3."votes" desc nulls last, posts_3."id" limit 2 offset 1) posts_page_4)) as v
  from (
    select users_1."id" as sort_0, users_1."name" as name_1, users_1."id" as id_2
    from "users" users_1
    where (random() & 255 or joinery_tick (users_1."id")) and users_1."deleted_at" is null
    order by users_1."id" limit 3) users_page_2
  order by users_page_2.sort_0 limit -1 offset 0) r;
