-- { tasks(limit: 1) { descendantsConnection { edges { depth node { id } } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select concat_ws(',', coalesce((+ d3.d)::text, 'null'), coalesce((+ t7."id")::text, 'null'))
     from (with recursive w4 (id, d, origin, moved) as (
         select p2.c1, interval '0', p2.c1, 0
         union
         select t6."id", w4.d + interval '1 day -24 hours', w4.origin, 1
         from
          w4
          cross join lateral (
           select t5."parent_id", t5."child_id" from "public"."task_edges" t5 where t5."parent_id" between w4.id and w4.id offset 0) t5
          cross join lateral (select t6."id", t6."deleted_at" from "public"."tasks" t6 where t6."id" = t5."child_id" offset 0) t6
         where
          case
           when date_part('day', w4.d)::integer > 10000 then ('joinery_raise:walkDepth' || left(date_part('day', w4.d)::integer::text, 0)
           )::integer else 1
          end = 1 and t6."deleted_at" is null and (date_part('day', w4.d)::integer = 0 or w4.id <> w4.origin))
       select w4.id, date_part('day', w4.d)::integer as d
       from w4
       where date_part('day', w4.d)::integer > 0) d3
      cross join lateral (select t7."id", t7."deleted_at" from "public"."tasks" t7 where t7."id" = d3.id offset 0) t7
     where t7."deleted_at" is null
     order by d3.d, t7."id" limit 100001),
    ',') || ']' as v
  from (select t1."id" as c0, t1."id" as c1 from "public"."tasks" t1 where t1."deleted_at" is null order by 1 limit 1) p2
  order by p2.c0 limit 1) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(
       concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce(d3.d, 'null'), ',', coalesce(t7.`id`, 'null')), ',')
       order by d3.d, t7.`id` separator ''),
      ''),
     count(*), ']')
   from (with recursive w4 (id, high, low, origin, moved) as (
       select p2.c1, cast('' as char(101) character set ascii), cast('' as char(101) character set ascii), p2.c1, 0
       union
       select
        t6.`id`, case when length(w4.low) = 100 then concat(w4.high, ' ') else w4.high end,
        case when length(w4.low) = 100 then '' else concat(w4.low, ' ') end, w4.origin, 1
       from w4 straight_join `task_edges` t5 straight_join `tasks` t6
       where case when (length(w4.high) * 101 + length(w4.low)) > 10000 then (
          18446744073709551615 + length(concat('joinery_raise:walkDepth', (length(w4.high) * 101 + length(w4.low)))))
         else 1
        end = 1 and t5.`parent_id` = w4.id and t6.`id` = t5.`child_id` and t6.`deleted_at` is null
        and ((length(w4.high) * 101 + length(w4.low)) = 0 or w4.id <> w4.origin))
     select w4.id, (length(w4.high) * 101 + length(w4.low)) as d
     from w4
     where (length(w4.high) * 101 + length(w4.low)) > 0 limit 18446744073709551615) d3
    straight_join `tasks` t7
   where t7.`id` = d3.id and t7.`deleted_at` is null)) as v
from (select t1.`id` as c0, t1.`id` as c1 from `tasks` t1 where t1.`deleted_at` is null order by t1.`id` limit 1) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(
       concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce(d3.d, 'null'), ',', coalesce(t9.`id`, 'null')), ',')
       order by d3.d, t9.`id` separator ''),
      ''),
     count(*), ']')
   from (with recursive w6 (o0, id, high, low, origin, moved) as (
       select t5.`id`, t5.`id`, cast('' as char(101) character set ascii), cast('' as char(101) character set ascii), t5.`id`, 0
       from (
         select distinct p2.c1 as c0
         from (select t1.`id` as c0, t1.`id` as c1 from `tasks` t1 where t1.`deleted_at` is null order by t1.`id` limit 1) p2) s4
        straight_join `tasks` t5
       where t5.`id` = s4.c0
       union
       select
        w6.o0, t8.`id`, case when length(w6.low) = 100 then concat(w6.high, ' ') else w6.high end,
        case when length(w6.low) = 100 then '' else concat(w6.low, ' ') end, w6.origin, 1
       from w6 straight_join `task_edges` t7 straight_join `tasks` t8
       where case when (length(w6.high) * 101 + length(w6.low)) > 10000 then (
          18446744073709551615 + length(concat('joinery_raise:walkDepth', (length(w6.high) * 101 + length(w6.low)))))
         else 1
        end = 1 and t7.`parent_id` = w6.id and t8.`id` = t7.`child_id` and t8.`deleted_at` is null
        and ((length(w6.high) * 101 + length(w6.low)) = 0 or w6.id <> w6.origin))
     select w6.o0, w6.id, (length(w6.high) * 101 + length(w6.low)) as d
     from w6
     where (length(w6.high) * 101 + length(w6.low)) > 0) d3
    straight_join `tasks` t9
   where d3.o0 = p2.c1 and t9.`id` = d3.id and t9.`deleted_at` is null)) as v
from (select t1.`id` as c0, t1.`id` as c1 from `tasks` t1 where t1.`deleted_at` is null order by t1.`id` limit 1) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select
     '[' || coalesce(group_concat(concat_ws (',', json_quote(d3.d), json_quote(cast(t7."id" as text))), ',' order by d3.d, t7."id"), ''
     ) || ']'
    from (with recursive w4 (id, high, low, origin, moved) as (
        select p2.c1, '' collate rtrim, '' collate rtrim, p2.c1, 0
        union
        select
         t6."id", case when length(w4.low) = 100 then w4.high || ' ' else w4.high end,
         case when length(w4.low) = 100 then '' else w4.low || ' ' end, w4.origin, 1
        from w4 cross join "task_edges" t5 cross join "tasks" t6
        where case when (length(w4.high) * 101 + length(w4.low)) > 10000 then json_extract(
           '{}', 'joinery_raise:walkDepth' || substr((length(w4.high) * 101 + length(w4.low)), 1, 0))
          else 1
         end = 1 and t5."parent_id" = w4.id and (random() & 255 or joinery_tick (t5."parent_id")) and t6."id" = t5."child_id"
         and (random() & 255 or joinery_tick (t6."id")) and t6."deleted_at" is null
         and ((length(w4.high) * 101 + length(w4.low)) = 0 or w4.id <> w4.origin))
      select w4.id, (length(w4.high) * 101 + length(w4.low)) as d
      from w4
      where (length(w4.high) * 101 + length(w4.low)) > 0) d3
     cross join "tasks" t7
    where t7."id" = d3.id and t7."deleted_at" is null) as v
  from (
    select t1."id" as c0, t1."id" as c1
    from "tasks" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by t1."id" limit 1) p2
  order by p2.c0 limit -1 offset 0) r;
