-- { teams { latestPost { title } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(t7."title"::text)::text, 'null')
     from (
       select t6."id" as k0
       from "public"."memberships" t4 cross join "public"."users" t5 cross join "public"."posts" t6
       where
        t4."team_code" = p2.c1 and t5."id" = t4."user_id" and t5."deleted_at" is null and t6."user_id" = t5."id" and t6."deleted_at" is null
       group by 1) d3
      cross join lateral (select t7."id", t7."published_at", t7."title" from "public"."posts" t7 where t7."id" = d3.k0 offset 0) t7
     order by t7."published_at" desc nulls last, t7."id" limit 1),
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
     coalesce(group_concat(concat(
        concat(cast('' as char(16777216) character set utf8mb4), if(p8.c2 is null, 'null', json_quote(convert(p8.c2 using utf8mb4)))), ',')
       order by if(connection_id(), p8.c0 is null, null), if(connection_id(), p8.c0, null) desc, p8.c1 separator ''),
      ''),
     count(*), ']')
   from (
     select t7.`published_at` as c0, t7.`id` as c1, t7.`title` as c2
     from (
       select t6.`id` as k0
       from `memberships` t4 cross join `users` t5 cross join `posts` t6
       where
        t4.`team_code` = p2.c1 and t5.`id` = t4.`user_id` and t5.`deleted_at` is null and t6.`user_id` = t5.`id` and t6.`deleted_at` is null
       group by 1) d3
      straight_join `posts` t7
     where t7.`id` = d3.k0
     order by t7.`published_at` desc, t7.`id` limit 1) p8)) as v
from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (t9.`title` is null, 'null', json_quote(convert (t9.`title` using utf8mb4)))
        ), ',')
       order by t9.`published_at` is null, t9.`published_at` desc, t9.`id` separator '' limit 1),
      ''),
     least(count(*), 1), ']')
   from (
     select t5.`code` as o0, t8.`id` as k0
     from
      (select distinct p2.c1 as c0 from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2) s4
      straight_join `teams` t5 cross join `memberships` t6 cross join `users` t7 cross join `posts` t8
     where
      t5.`code` = s4.c0 and t6.`team_code` = t5.`code` and t7.`id` = t6.`user_id` and t7.`deleted_at` is null and t8.`user_id` = t7.`id`
      and t8.`deleted_at` is null
     group by 1, 2) d3
    straight_join `posts` t9
   where d3.o0 = p2.c1 and t9.`id` = d3.k0)) as v
from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(p8.c2 as text)), ',' order by p8.c0 desc nulls last, p8.c1), '') || ']'
    from (select coalesce(
        case
         when typeof(t7."published_at") = 'text' then strftime('%Y-%m-%dT%H:%M:%S', t7."published_at") || case
          when instr(t7."published_at", '.') then substr(
           printf('%.6f', min(cast(substr(t7."published_at", instr(t7."published_at", '.')) as real), 0.999999)), 2)
          else '.000000'
         end
         else strftime(
          '%Y-%m-%dT%H:%M:%f', case when abs(t7."published_at") > 1e11 then t7."published_at" / 1000.0 else t7."published_at" end, 'auto'
         ) || '000'
        end, t7."published_at") as c0,
       t7."id" as c1, t7."title" as c2
      from (
        select t6."id" as k0
        from "memberships" t4 cross join "users" t5 cross join "posts" t6
        where
         (random() & 255 or joinery_tick (t4."id")) and t4."team_code" = p2.c1 and (random() & 255 or joinery_tick (t5."id"))
         and t5."id" = t4."user_id" and t5."deleted_at" is null and (random() & 255 or joinery_tick (t6."id")) and t6."user_id" = t5."id"
         and t6."deleted_at" is null
        group by 1) d3
       cross join "posts" t7
      where t7."id" = d3.k0
      order by coalesce(
        case
         when typeof(t7."published_at") = 'text' then strftime('%Y-%m-%dT%H:%M:%S', t7."published_at") || case
          when instr(t7."published_at", '.') then substr(
           printf('%.6f', min(cast(substr(t7."published_at", instr(t7."published_at", '.')) as real), 0.999999)), 2)
          else '.000000'
         end
         else strftime(
          '%Y-%m-%dT%H:%M:%f', case when abs(t7."published_at") > 1e11 then t7."published_at" / 1000.0 else t7."published_at" end, 'auto'
         ) || '000'
        end, t7."published_at") desc nulls last,
       t7."id"
      limit 1) p8) as v
  from (
    select t1."code" as c0, t1."code" as c1 from "teams" t1 where (random() & 255 or joinery_tick (t1."code")) order by t1."code"
    limit 100001) p2
  order by p2.c0 limit -1 offset 0) r;
