-- { comments { body author { name team { name } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce(to_json(p2.c2::text)::text, 'null'), case when t3."id" is null then 'null' else '1' end,
    coalesce(to_json(t3."name"::text)::text, 'null'), case when t4."code" is null then 'null' else '1' end,
    coalesce(to_json(t4."name"::text)::text, 'null')) as v
  from (
    select t1."id" as c0, t1."user_id" as c1, t1."body" as c2 from "public"."comments" t1 where t1."deleted_at" is null order by 1
    limit 100001) p2
   left join "public"."users" t3 on t3."id" = p2.c1 and t3."deleted_at" is null left join "public"."teams" t4 on t4."code" = t3."team_code"
  order by p2.c0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4), if(p2.c2 is null, 'null', json_quote(convert(p2.c2 using utf8mb4))), ',',
  case when t3.`id` is null then 'null' else '1' end, ',', if(t3.`name` is null, 'null', json_quote(convert(t3.`name` using utf8mb4))), ',',
  case when t4.`code` is null then 'null' else '1' end, ',', if(t4.`name` is null, 'null', json_quote(convert(t4.`name` using utf8mb4)))
 ) as v
from
 (select t1.`id` as c0, t1.`user_id` as c1, t1.`body` as c2 from `comments` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001
 ) p2 left join `users` t3 on t3.`id` = p2.c1 and t3.`deleted_at` is null left join `teams` t4 on t4.`code` = t3.`team_code`
order by p2.c0;

-- mariadb
set statement group_concat_max_len=406847504, max_statement_time=10, max_recursive_iterations=4294967295, max_sort_length=8192, time_zone='+00:00', optimizer_switch='subquery_cache=off,split_materialized=off' for
select concat(
  cast('' as char(16777216) character set utf8mb4), if (p2.c2 is null, 'null', json_quote(convert (p2.c2 using utf8mb4))), ',',
  case when t3.`id` is null then 'null' else '1' end, ',', if (t3.`name` is null, 'null', json_quote(convert (t3.`name` using utf8mb4))),
  ',', case when t4.`code` is null then 'null' else '1' end, ',',
  if (t4.`name` is null, 'null', json_quote(convert (t4.`name` using utf8mb4)))) as v
from
 (select t1.`id` as c0, t1.`user_id` as c1, t1.`body` as c2 from `comments` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001
 ) p2 left join `users` t3 on t3.`id` = p2.c1 and t3.`deleted_at` is null left join `teams` t4 on t4.`code` = t3.`team_code`
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',', json_quote(cast(p2.c2 as text)), case when t3."id" is null then 'null' else '1' end, json_quote(cast(t3."name" as text)),
    case when t4."code" is null then 'null' else '1' end, json_quote(cast(t4."name" as text))) as v
  from (
    select t1."id" as c0, t1."user_id" as c1, t1."body" as c2
    from "comments" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by t1."id" limit 100001) p2
   left join "users" t3 on t3."id" = p2.c1 and t3."deleted_at" is null left join "teams" t4 on t4."code" = t3."team_code"
  order by p2.c0 limit -1 offset 0) r;
