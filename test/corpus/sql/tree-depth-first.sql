-- { categoriesTree(order: DEPTH_FIRST, maxDepth: 3) { edges { depth node { name } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce((+ d1.d)::text, 'null'), coalesce(to_json(t6."name"::text)::text, 'null'), coalesce((+ t6."id")::text, 'null'),
    coalesce((+ t6."parent_id")::text, 'null')) as v
  from (with recursive w4 (id, d) as (
      select t2."id", interval '0'
      from "public"."categories" t2
      where
       t2."deleted_at" is null
       and (
        t2."parent_id" is null
        or (t2."parent_id" = $1::bigint and not exists (select 1 from "public"."categories" t3 where t3."id" = $2::bigint)))
      union
      select t5."id", w4.d + interval '1 day -24 hours'
      from
       w4
       cross join lateral (
        select t5."parent_id", t5."deleted_at", t5."id" from "public"."categories" t5 where t5."parent_id" between w4.id and w4.id offset 0
       ) t5
      where date_part('day', w4.d)::integer < 3 and t5."deleted_at" is null)
    select w4.id, date_part('day', w4.d)::integer as d
    from w4) d1
   cross join lateral (
    select t6."id", t6."deleted_at", t6."name", t6."parent_id" from "public"."categories" t6 where t6."id" = d1.id offset 0) t6
  where t6."deleted_at" is null
  order by t6."id" offset 0) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4), coalesce(d1.d, 'null'), ',',
  if(t6.`name` is null, 'null', json_quote(convert(t6.`name` using utf8mb4))), ',', coalesce(t6.`id`, 'null'), ',',
  coalesce(t6.`parent_id`, 'null')) as v
from (with recursive w4 (id, high, low) as (
    select t2.`id`, cast('' as char(3) character set ascii), cast('' as char(3) character set ascii)
    from `categories` t2
    where
     if(charset(t2.`parent_id`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset(t2.`parent_id`)))))
     and t2.`deleted_at` is null
     and (
      t2.`parent_id` is null
      or (
       t2.`parent_id` = cast(? as signed)
       and not exists (
        select 1
        from `categories` t3
        where
         if(charset(t3.`id`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset(t3.`id`)))))
         and t3.`id` = cast(? as signed))))
    union
    select
     t5.`id`, case when length(w4.low) = 2 then concat(w4.high, ' ') else w4.high end,
     case when length(w4.low) = 2 then '' else concat(w4.low, ' ') end
    from w4 straight_join `categories` t5
    where (length(w4.high) * 3 + length(w4.low)) < 3 and t5.`parent_id` = w4.id and t5.`deleted_at` is null)
  select w4.id, (length(w4.high) * 3 + length(w4.low)) as d
  from w4 limit 18446744073709551615) d1
 straight_join `categories` t6
where t6.`id` = d1.id and t6.`deleted_at` is null
order by t6.`id`;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4), coalesce(d1.d, 'null'), ',',
  if (t6.`name` is null, 'null', json_quote(convert (t6.`name` using utf8mb4))), ',', coalesce(t6.`id`, 'null'), ',',
  coalesce(t6.`parent_id`, 'null')) as v
from (with recursive w4 (id, high, low) as (
    select t2.`id`, cast('' as char(3) character set ascii), cast('' as char(3) character set ascii)
    from `categories` t2
    where
     if (charset (t2.`parent_id`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset (t2.`parent_id`))))
     ) and t2.`deleted_at` is null
     and (
      t2.`parent_id` is null
      or (
       t2.`parent_id` = cast(? as signed)
       and not exists (
        select 1
        from `categories` t3
        where
         if (charset (t3.`id`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset (t3.`id`)))))
         and t3.`id` = cast(? as signed))))
    union
    select
     t5.`id`, case when length(w4.low) = 2 then concat(w4.high, ' ') else w4.high end,
     case when length(w4.low) = 2 then '' else concat(w4.low, ' ') end
    from w4 straight_join `categories` t5
    where (length(w4.high) * 3 + length(w4.low)) < 3 and t5.`parent_id` = w4.id and t5.`deleted_at` is null)
  select w4.id, (length(w4.high) * 3 + length(w4.low)) as d
  from w4) d1
 straight_join `categories` t6
where t6.`id` = d1.id and t6.`deleted_at` is null
order by t6.`id`;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',', json_quote(d1.d), json_quote(cast(t6."name" as text)), json_quote(cast(t6."id" as text)), json_quote(cast(t6."parent_id" as text))
   ) as v
  from (with recursive w4 (id, high, low) as (
      select t2."id", '' collate rtrim, '' collate rtrim
      from "categories" t2
      where
       (random() & 255 or joinery_tick (t2."id")) and t2."deleted_at" is null
       and (
        t2."parent_id" is null
        or (
         t2."parent_id" = cast(? as integer)
         and not exists (select 1 from "categories" t3 where (random() & 255 or joinery_tick (t3."id")) and t3."id" = cast(? as integer))))
      union
      select
       t5."id", case when length(w4.low) = 2 then w4.high || ' ' else w4.high end, case when length(w4.low) = 2 then '' else w4.low || ' '
       end
      from w4 cross join "categories" t5
      where
       (length(w4.high) * 3 + length(w4.low)) < 3 and t5."parent_id" = w4.id and (random() & 255 or joinery_tick (t5."id"))
       and t5."deleted_at" is null)
    select w4.id, (length(w4.high) * 3 + length(w4.low)) as d
    from w4) d1
   cross join "categories" t6
  where t6."id" = d1.id and t6."deleted_at" is null
  order by t6."id" limit -1 offset 0) r;
