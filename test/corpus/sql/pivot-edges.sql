-- { teams { membersConnection(wherePivot: { role: { eq: "lead" } }) { edges { pivot { level } node { name } } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select concat_ws(',', coalesce((+ t3."level")::text, 'null'), coalesce(to_json(t4."name"::text)::text, 'null'))
     from
      "public"."memberships" t3
      cross join lateral (
       select t4."id", t4."deleted_at", t4."name" from "public"."users" t4 where t4."id" >= t3."user_id" order by t4."id" limit 1) t4
     where t3."team_code" = p2.c1 and t3."role" = $1::text and t4."id" = t3."user_id" and t4."deleted_at" is null
     order by t4."id", t3."id" limit 100001),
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
         cast('' as char(16777216) character set utf8mb4), coalesce(t3.`level`, 'null'), ',',
         if(t4.`name` is null, 'null', json_quote(convert(t4.`name` using utf8mb4)))),
        ',')
       order by t4.`id`, t3.`id` separator ''),
      ''),
     count(*), ']')
   from `memberships` t3 straight_join `users` t4
   where
    t3.`team_code` = p2.c1
    and if(charset(t3.`role`) <> 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset(t3.`role`)))))
    and t3.`role` = convert(? using `utf8mb4`) collate `utf8mb4_bin` and t4.`id` = t3.`user_id` and t4.`deleted_at` is null)) as v
from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), coalesce(t3.`level`, 'null'), ',',
         if (t4.`name` is null, 'null', json_quote(convert (t4.`name` using utf8mb4)))),
        ',')
       order by t4.`id`, t3.`id` separator ''),
      ''),
     count(*), ']')
   from `memberships` t3 straight_join `users` t4
   where
    t3.`team_code` = p2.c1
    and if (charset (t3.`role`) <> 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset (t3.`role`)))))
    and t3.`role` = convert (? using `utf8mb4`) collate `utf8mb4_bin` and t4.`id` = t3.`user_id` and t4.`deleted_at` is null)) as v
from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (select '[' || coalesce(
      group_concat(concat_ws (',', json_quote(t3."level"), json_quote(cast(t4."name" as text))), ',' order by t4."id", t3."id"), '') || ']'
    from "memberships" t3 cross join "users" t4
    where
     (random() & 255 or joinery_tick (t3."id")) and t3."team_code" = p2.c1 and t3."role" = ? and (random() & 255 or joinery_tick (t4."id"))
     and t4."id" = t3."user_id" and t4."deleted_at" is null) as v
  from (
    select t1."code" as c0, t1."code" as c1 from "teams" t1 where (random() & 255 or joinery_tick (t1."code")) order by t1."code"
    limit 100001) p2
  order by p2.c0 limit -1 offset 0) r;
