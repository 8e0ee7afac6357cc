-- { users { eldersCount } posts(where: { score: { gt: 1 } }) { score } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',',
    '[' || array_to_string(array(select coalesce(
        (+ (select count(*) from "public"."users" users_3 where (users_3."age" > users_page_2.age_1) and users_3."deleted_at" is null)
        )::text, 'null')
      from (
        select users_1."id" as sort_0, users_1."age" as age_1
        from "public"."users" users_1
        where users_1."deleted_at" is null
        order by 1 limit 100001) users_page_2
      order by users_page_2.sort_0 limit 100001),
     ',') || ']',
    '[' || array_to_string(array(
      select coalesce((+ (posts_4."votes" * 2 + 1))::text, 'null')
      from "public"."posts" posts_4
      where posts_4."deleted_at" is null and (posts_4."votes" * 2 + 1) > $1::bigint
      order by posts_4."id" limit 100001),
     ',') || ']') as v
  offset 0) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         coalesce((select count(*) from `users` users_3 where (users_3.`age` > users_page_2.age_1) and users_3.`deleted_at` is null), 'null'
         )),
        ',')
       order by users_page_2.sort_0 separator ''),
      ''),
     count(*), ']')
   from (
     select users_1.`id` as sort_0, users_1.`age` as age_1
     from `users` users_1
     where users_1.`deleted_at` is null
     order by users_1.`id` limit 100001) users_page_2),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(
       concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce((posts_page_5.votes_1 * 2 + 1), 'null')), ',')
       order by posts_page_5.sort_0 separator ''),
      ''),
     count(*), ']')
   from (
     select posts_4.`id` as sort_0, posts_4.`votes` as votes_1
     from `posts` posts_4
     where posts_4.`deleted_at` is null and (posts_4.`votes` * 2 + 1) > cast(? as signed)
     order by posts_4.`id` limit 100001) posts_page_5)) as v;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         coalesce((select count(*) from `users` users_3 where (users_3.`age` > users_page_2.age_1) and users_3.`deleted_at` is null), 'null'
         )),
        ',')
       order by users_page_2.sort_0 separator ''),
      ''),
     count(*), ']')
   from (
     select users_1.`id` as sort_0, users_1.`age` as age_1
     from `users` users_1
     where users_1.`deleted_at` is null
     order by users_1.`id` limit 100001) users_page_2),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(
       concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce((posts_page_5.votes_1 * 2 + 1), 'null')), ',')
       order by posts_page_5.sort_0 separator ''),
      ''),
     count(*), ']')
   from (
     select posts_4.`id` as sort_0, posts_4.`votes` as votes_1
     from `posts` posts_4
     where posts_4.`deleted_at` is null and (posts_4.`votes` * 2 + 1) > cast(? as signed)
     order by posts_4.`id` limit 100001) posts_page_5)) as v;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    (select '[' || coalesce(group_concat(json_quote((
          select count(*)
          from "users" users_3
          where (random() & 255 or joinery_tick (users_3."id")) and (users_3."age" > users_page_2.age_1) and users_3."deleted_at" is null)
        ), ','
        order by users_page_2.sort_0),
       '') || ']'
     from (
       select users_1."id" as sort_0, users_1."age" as age_1
       from "users" users_1
       where (random() & 255 or joinery_tick (users_1."id")) and users_1."deleted_at" is null
       order by users_1."id" limit 100001) users_page_2),
    (
     select '[' || coalesce(group_concat(json_quote((posts_page_5.votes_1 * 2 + 1)), ',' order by posts_page_5.sort_0), '') || ']'
     from (
       select posts_4."id" as sort_0, posts_4."votes" as votes_1
       from "posts" posts_4
       where
        (random() & 255 or joinery_tick (posts_4."id")) and posts_4."deleted_at" is null and (posts_4."votes" * 2 + 1) > cast(? as integer)
       order by posts_4."id" limit 100001) posts_page_5)) as v
  limit -1 offset 0) r;
