-- { users { teams { name } teamsCount } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',',
    '[' || array_to_string(array(
      select coalesce(to_json(t6."name"::text)::text, 'null')
      from (
        select t5."code" as k0
        from "public"."memberships" t4 cross join "public"."teams" t5
        where t4."user_id" = p2.c1 and t5."code" = t4."team_code"
        group by 1) d3
       cross join lateral (select t6."code", t6."name" from "public"."teams" t6 where t6."code" = d3.k0 offset 0) t6
      order by t6."code" limit 100001),
     ',') || ']',
    coalesce((+ (
       select count(*)
       from (
         select t9."code" as k0
         from "public"."memberships" t8 cross join "public"."teams" t9
         where t8."user_id" = p2.c1 and t9."code" = t8."team_code"
         group by 1) d7
        cross join lateral (select t10."code" from "public"."teams" t10 where t10."code" = d7.k0 offset 0) t10))::text,
     'null')) as v
  from (select t1."id" as c0, t1."id" as c1 from "public"."users" t1 where t1."deleted_at" is null order by 1 limit 100001) p2
  order by p2.c0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(
        concat(cast('' as char(16777216) character set utf8mb4), if(t6.`name` is null, 'null', json_quote(convert(t6.`name` using utf8mb4)))
        ), ',')
       order by t6.`code` separator ''),
      ''),
     count(*), ']')
   from
    (select t5.`code` as k0 from `memberships` t4 cross join `teams` t5 where t4.`user_id` = p2.c1 and t5.`code` = t4.`team_code` group by 1
    ) d3 straight_join `teams` t6
   where t6.`code` = d3.k0),
  ',',
  coalesce((
    select count(*)
    from (
      select t9.`code` as k0 from `memberships` t8 cross join `teams` t9 where t8.`user_id` = p2.c1 and t9.`code` = t8.`team_code`
      group by 1) d7
     straight_join `teams` t10
    where t10.`code` = d7.k0),
   'null')) as v
from (select t1.`id` as c0, t1.`id` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (t8.`name` is null, 'null', json_quote(convert (t8.`name` using utf8mb4)))),
        ',')
       order by t8.`code` separator ''),
      ''),
     count(*), ']')
   from (
     select t5.`id` as o0, t7.`code` as k0
     from (
       select distinct p2.c1 as c0
       from (select t1.`id` as c0, t1.`id` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2) s4
      straight_join `users` t5 cross join `memberships` t6 cross join `teams` t7
     where t5.`id` = s4.c0 and t6.`user_id` = t5.`id` and t7.`code` = t6.`team_code`
     group by 1, 2) d3
    straight_join `teams` t8
   where d3.o0 = p2.c1 and t8.`code` = d3.k0),
  ',',
  coalesce((
    select count(*)
    from (
      select t11.`id` as o0, t13.`code` as k0
      from (
        select distinct p2.c1 as c0
        from (select t1.`id` as c0, t1.`id` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2) s10
       straight_join `users` t11 cross join `memberships` t12 cross join `teams` t13
      where t11.`id` = s10.c0 and t12.`user_id` = t11.`id` and t13.`code` = t12.`team_code`
      group by 1, 2) d9
     straight_join `teams` t14
    where d9.o0 = p2.c1 and t14.`code` = d9.k0),
   'null')) as v
from (select t1.`id` as c0, t1.`id` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    (
     select '[' || coalesce(group_concat(json_quote(cast(t6."name" as text)), ',' order by t6."code"), '') || ']'
     from (
       select t5."code" as k0
       from "memberships" t4 cross join "teams" t5
       where
        (random() & 255 or joinery_tick (t4."id")) and t4."user_id" = p2.c1 and (random() & 255 or joinery_tick (t5."code"))
        and t5."code" = t4."team_code"
       group by 1) d3
      cross join "teams" t6
     where t6."code" = d3.k0),
    json_quote((
      select count(*)
      from (
        select t9."code" as k0
        from "memberships" t8 cross join "teams" t9
        where
         (random() & 255 or joinery_tick (t8."id")) and t8."user_id" = p2.c1 and (random() & 255 or joinery_tick (t9."code"))
         and t9."code" = t8."team_code"
        group by 1) d7
       cross join "teams" t10
      where t10."code" = d7.k0))) as v
  from (
    select t1."id" as c0, t1."id" as c1
    from "users" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by t1."id" limit 100001) p2
  order by p2.c0 limit -1 offset 0) r;
