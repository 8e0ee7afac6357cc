-- { categoriesTree(order: DEPTH_FIRST, maxDepth: 3) { edges { depth node { name } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce((+ d1.d)::text, 'null'), coalesce(to_json(t5."name"::text)::text, 'null'), coalesce((+ t5."id")::text, 'null'),
    coalesce((+ t5."parent_id")::text, 'null')) as v
  from (with recursive w3 (id, d) as (
      select t2."id", interval '0'
      from "public"."categories" t2
      where t2."deleted_at" is null and t2."parent_id" is null
      union
      select t4."id", w3.d + interval '1 day -24 hours'
      from
       w3
       cross join lateral (
        select t4."parent_id", t4."deleted_at", t4."id" from "public"."categories" t4 where t4."parent_id" between w3.id and w3.id offset 0
       ) t4
      where date_part('day', w3.d)::integer < 3 and t4."deleted_at" is null)
    select w3.id, date_part('day', w3.d)::integer as d
    from w3) d1
   cross join lateral (
    select t5."id", t5."deleted_at", t5."name", t5."parent_id" from "public"."categories" t5 where t5."id" = d1.id offset 0) t5
  where t5."deleted_at" is null
  order by t5."id" offset 0) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4), coalesce(d1.d, 'null'), ',',
  if(t5.`name` is null, 'null', json_quote(convert(t5.`name` using utf8mb4))), ',', coalesce(t5.`id`, 'null'), ',',
  coalesce(t5.`parent_id`, 'null')) as v
from (with recursive w3 (id, high, low) as (
    select t2.`id`, cast('' as char(3) character set ascii), cast('' as char(3) character set ascii)
    from `categories` t2
    where t2.`deleted_at` is null and t2.`parent_id` is null
    union
    select
     t4.`id`, case when length(w3.low) = 2 then concat(w3.high, ' ') else w3.high end,
     case when length(w3.low) = 2 then '' else concat(w3.low, ' ') end
    from w3 straight_join `categories` t4
    where (length(w3.high) * 3 + length(w3.low)) < 3 and t4.`parent_id` = w3.id and t4.`deleted_at` is null)
  select w3.id, (length(w3.high) * 3 + length(w3.low)) as d
  from w3) d1
 straight_join `categories` t5
where t5.`id` = d1.id and t5.`deleted_at` is null
order by t5.`id`;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4), coalesce(d1.d, 'null'), ',',
  if (t5.`name` is null, 'null', json_quote(convert (t5.`name` using utf8mb4))), ',', coalesce(t5.`id`, 'null'), ',',
  coalesce(t5.`parent_id`, 'null')) as v
from (with recursive w3 (id, high, low) as (
    select t2.`id`, cast('' as char(3) character set ascii), cast('' as char(3) character set ascii)
    from `categories` t2
    where t2.`deleted_at` is null and t2.`parent_id` is null
    union
    select
     t4.`id`, case when length(w3.low) = 2 then concat(w3.high, ' ') else w3.high end,
     case when length(w3.low) = 2 then '' else concat(w3.low, ' ') end
    from w3 straight_join `categories` t4
    where (length(w3.high) * 3 + length(w3.low)) < 3 and t4.`parent_id` = w3.id and t4.`deleted_at` is null)
  select w3.id, (length(w3.high) * 3 + length(w3.low)) as d
  from w3) d1
 straight_join `categories` t5
where t5.`id` = d1.id and t5.`deleted_at` is null
order by t5.`id`;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',', json_quote(d1.d), json_quote(cast(t5."name" as text)), json_quote(cast(t5."id" as text)), json_quote(cast(t5."parent_id" as text))
   ) as v
  from (with recursive w3 (id, high, low) as (
      select t2."id", '' collate rtrim, '' collate rtrim
      from "categories" t2
      where (random() & 255 or joinery_tick (t2."id")) and t2."deleted_at" is null and t2."parent_id" is null
      union
      select
       t4."id", case when length(w3.low) = 2 then w3.high || ' ' else w3.high end, case when length(w3.low) = 2 then '' else w3.low || ' '
       end
      from w3 cross join "categories" t4
      where
       (length(w3.high) * 3 + length(w3.low)) < 3 and t4."parent_id" = w3.id and (random() & 255 or joinery_tick (t4."id"))
       and t4."deleted_at" is null)
    select w3.id, (length(w3.high) * 3 + length(w3.low)) as d
    from w3) d1
   cross join "categories" t5
  where t5."id" = d1.id and t5."deleted_at" is null
  order by t5."id" limit -1 offset 0) r;
