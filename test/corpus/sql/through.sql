-- { teams { alumniPosts { title } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(t4."title"::text)::text, 'null')
     from
      "public"."users" t3
      cross join lateral (
       select t4."user_id", t4."deleted_at", t4."id", t4."title" from "public"."posts" t4 where t4."user_id" = t3."id" offset 0) t4
     where t3."team_code" = p2.c1 and t3."age" >= $1::bigint and t4."deleted_at" is null
     order by t4."id" limit 100001),
    ',') || ']' as v
  from (select t1."code" as c0, t1."code" as c1 from "public"."teams" t1 order by 1 limit 100001) p2
  order by p2.c0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if(t4.`title` is null, 'null', json_quote(convert(t4.`title` using utf8mb4)))),
        ',')
       order by t4.`id` separator ''),
      ''),
     count(*), ']')
   from `users` t3 straight_join `posts` t4
   where
    t3.`team_code` = p2.c1
    and if(charset(t3.`age`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset(t3.`age`)))))
    and t3.`age` >= cast(? as signed) and t4.`user_id` = t3.`id` and t4.`deleted_at` is null)) as v
from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (t4.`title` is null, 'null', json_quote(convert (t4.`title` using utf8mb4)))
        ), ',')
       order by t4.`id` separator ''),
      ''),
     count(*), ']')
   from `users` t3 straight_join `posts` t4
   where
    t3.`team_code` = p2.c1
    and if (charset (t3.`age`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset (t3.`age`)))))
    and t3.`age` >= cast(? as signed) and t4.`user_id` = t3.`id` and t4.`deleted_at` is null)) as v
from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(t4."title" as text)), ',' order by t4."id"), '') || ']'
    from "users" t3 cross join "posts" t4
    where
     (random() & 255 or joinery_tick (t3."id")) and t3."team_code" = p2.c1 and t3."age" >= cast(? as integer)
     and (random() & 255 or joinery_tick (t4."id")) and t4."user_id" = t3."id" and t4."deleted_at" is null) as v
  from (
    select t1."code" as c0, t1."code" as c1 from "teams" t1 where (random() & 255 or joinery_tick (t1."code")) order by t1."code"
    limit 100001) p2
  order by p2.c0 limit -1 offset 0) r;
