-- { posts { memberTeams { code } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(t7."code"::text)::text, 'null')
     from (
       select t6."code" as k0
       from "public"."users" t4 cross join "public"."memberships" t5 cross join "public"."teams" t6
       where t4."id" = p2.c1 and t4."deleted_at" is null and t5."user_id" = t4."id" and t6."code" = t5."team_code"
       group by 1) d3
      cross join lateral (select t7."code" from "public"."teams" t7 where t7."code" = d3.k0 offset 0) t7
     order by t7."code" limit 100001),
    ',') || ']' as v
  from (select t1."id" as c0, t1."user_id" as c1 from "public"."posts" t1 where t1."deleted_at" is null order by 1 limit 100001) p2
  order by p2.c0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(
        concat(cast('' as char(16777216) character set utf8mb4), if(t7.`code` is null, 'null', json_quote(convert(t7.`code` using utf8mb4)))
        ), ',')
       order by t7.`code` separator ''),
      ''),
     count(*), ']')
   from (
     select t6.`code` as k0
     from `users` t4 cross join `memberships` t5 cross join `teams` t6
     where t4.`id` = p2.c1 and t4.`deleted_at` is null and t5.`user_id` = t4.`id` and t6.`code` = t5.`team_code`
     group by 1) d3
    straight_join `teams` t7
   where t7.`code` = d3.k0)) as v
from (select t1.`id` as c0, t1.`user_id` as c1 from `posts` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (t9.`code` is null, 'null', json_quote(convert (t9.`code` using utf8mb4)))),
        ',')
       order by t9.`code` separator ''),
      ''),
     count(*), ']')
   from (
     select t5.`id` as o0, t8.`code` as k0
     from (
       select distinct p2.c1 as c0
       from (select t1.`id` as c0, t1.`id` as c1 from `posts` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2) s4
      straight_join `posts` t5 cross join `users` t6 cross join `memberships` t7 cross join `teams` t8
     where t5.`id` = s4.c0 and t6.`id` = t5.`user_id` and t6.`deleted_at` is null and t7.`user_id` = t6.`id` and t8.`code` = t7.`team_code`
     group by 1, 2) d3
    straight_join `teams` t9
   where d3.o0 = p2.c1 and t9.`code` = d3.k0)) as v
from (select t1.`id` as c0, t1.`id` as c1 from `posts` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(t7."code" as text)), ',' order by t7."code"), '') || ']'
    from (
      select t6."code" as k0
      from "users" t4 cross join "memberships" t5 cross join "teams" t6
      where
       (random() & 255 or joinery_tick (t4."id")) and t4."id" = p2.c1 and t4."deleted_at" is null
       and (random() & 255 or joinery_tick (t5."id")) and t5."user_id" = t4."id" and (random() & 255 or joinery_tick (t6."code"))
       and t6."code" = t5."team_code"
      group by 1) d3
     cross join "teams" t7
    where t7."code" = d3.k0) as v
  from (
    select t1."id" as c0, t1."user_id" as c1
    from "posts" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by t1."id" limit 100001) p2
  order by p2.c0 limit -1 offset 0) r;
