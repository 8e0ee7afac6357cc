-- { categories { ancestors { name } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(t6."name"::text)::text, 'null')
     from (with recursive w4 (id, up, d, origin, moved) as (
         select p2.c1, p2.c2, interval '0', p2.c1, 0
         union
         select t5."id", t5."parent_id", w4.d + interval '1 day -24 hours', w4.origin, 1
         from
          w4
          cross join lateral (select t5."id", t5."deleted_at", t5."parent_id" from "public"."categories" t5 where t5."id" = w4.up offset 0
          ) t5
         where
          case
           when date_part('day', w4.d)::integer > 10000 then ('joinery_raise:walkDepth' || left(date_part('day', w4.d)::integer::text, 0)
           )::integer else 1
          end = 1 and t5."deleted_at" is null and (date_part('day', w4.d)::integer = 0 or w4.id <> w4.origin))
       select w4.id, date_part('day', w4.d)::integer as d
       from w4
       where date_part('day', w4.d)::integer > 0) d3
      cross join lateral (select t6."id", t6."deleted_at", t6."name" from "public"."categories" t6 where t6."id" = d3.id offset 0) t6
     where t6."deleted_at" is null
     order by (0 - d3.d) desc, t6."id" limit 100001),
    ',') || ']' as v
  from (
    select t1."id" as c0, t1."id" as c1, t1."parent_id" as c2
    from "public"."categories" t1
    where t1."deleted_at" is null
    order by 1 limit 100001) p2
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
       order by if(connection_id(), (0 - d3.d), null) desc, t6.`id` separator ''),
      ''),
     count(*), ']')
   from (with recursive w4 (id, up, high, low, origin, moved) as (
       select p2.c1, p2.c2, cast('' as char(101) character set ascii), cast('' as char(101) character set ascii), p2.c1, 0
       union
       select
        t5.`id`, t5.`parent_id`, case when length(w4.low) = 100 then concat(w4.high, ' ') else w4.high end,
        case when length(w4.low) = 100 then '' else concat(w4.low, ' ') end, w4.origin, 1
       from w4 straight_join `categories` t5
       where case when (length(w4.high) * 101 + length(w4.low)) > 10000 then (
          18446744073709551615 + length(concat('joinery_raise:walkDepth', (length(w4.high) * 101 + length(w4.low)))))
         else 1
        end = 1 and t5.`id` = w4.up and t5.`deleted_at` is null and ((length(w4.high) * 101 + length(w4.low)) = 0 or w4.id <> w4.origin))
     select w4.id, (length(w4.high) * 101 + length(w4.low)) as d
     from w4
     where (length(w4.high) * 101 + length(w4.low)) > 0 limit 18446744073709551615) d3
    straight_join `categories` t6
   where t6.`id` = d3.id and t6.`deleted_at` is null)) as v
from
 (select t1.`id` as c0, t1.`id` as c1, t1.`parent_id` as c2 from `categories` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001
 ) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (t8.`name` is null, 'null', json_quote(convert (t8.`name` using utf8mb4)))),
        ',')
       order by (0 - d3.d) desc, t8.`id` separator ''),
      ''),
     count(*), ']')
   from (with recursive w6 (o0, id, up, high, low, origin, moved) as (
       select
        t5.`id`, t5.`id`, t5.`parent_id`, cast('' as char(101) character set ascii), cast('' as char(101) character set ascii), t5.`id`, 0
       from (
         select distinct p2.c1 as c0
         from (select t1.`id` as c0, t1.`id` as c1 from `categories` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2) s4
        straight_join `categories` t5
       where t5.`id` = s4.c0
       union
       select
        w6.o0, t7.`id`, t7.`parent_id`, case when length(w6.low) = 100 then concat(w6.high, ' ') else w6.high end,
        case when length(w6.low) = 100 then '' else concat(w6.low, ' ') end, w6.origin, 1
       from w6 straight_join `categories` t7
       where case when (length(w6.high) * 101 + length(w6.low)) > 10000 then (
          18446744073709551615 + length(concat('joinery_raise:walkDepth', (length(w6.high) * 101 + length(w6.low)))))
         else 1
        end = 1 and t7.`id` = w6.up and t7.`deleted_at` is null and ((length(w6.high) * 101 + length(w6.low)) = 0 or w6.id <> w6.origin))
     select w6.o0, w6.id, (length(w6.high) * 101 + length(w6.low)) as d
     from w6
     where (length(w6.high) * 101 + length(w6.low)) > 0) d3
    straight_join `categories` t8
   where d3.o0 = p2.c1 and t8.`id` = d3.id and t8.`deleted_at` is null)) as v
from (select t1.`id` as c0, t1.`id` as c1 from `categories` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(t6."name" as text)), ',' order by (0 - d3.d) desc, t6."id"), '') || ']'
    from (with recursive w4 (id, up, high, low, origin, moved) as (
        select p2.c1, p2.c2, '' collate rtrim, '' collate rtrim, p2.c1, 0
        union
        select
         t5."id", t5."parent_id", case when length(w4.low) = 100 then w4.high || ' ' else w4.high end,
         case when length(w4.low) = 100 then '' else w4.low || ' ' end, w4.origin, 1
        from w4 cross join "categories" t5
        where case when (length(w4.high) * 101 + length(w4.low)) > 10000 then json_extract(
           '{}', 'joinery_raise:walkDepth' || substr((length(w4.high) * 101 + length(w4.low)), 1, 0))
          else 1
         end = 1 and t5."id" = w4.up and (random() & 255 or joinery_tick (t5."id")) and t5."deleted_at" is null
         and ((length(w4.high) * 101 + length(w4.low)) = 0 or w4.id <> w4.origin))
      select w4.id, (length(w4.high) * 101 + length(w4.low)) as d
      from w4
      where (length(w4.high) * 101 + length(w4.low)) > 0) d3
     cross join "categories" t6
    where t6."id" = d3.id and t6."deleted_at" is null) as v
  from (
    select t1."id" as c0, t1."id" as c1, t1."parent_id" as c2
    from "categories" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by t1."id" limit 100001) p2
  order by p2.c0 limit -1 offset 0) r;
