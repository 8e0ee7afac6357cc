-- { postsAggregate { sum { price } avg { votes } } postsGroups(by: [STATUS]) { key { status } count } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',',
    (select ('[' || concat_ws(
        ',', coalesce('"' || (+ sum(t1."price"))::text || '"', 'null'), coalesce(to_json(avg(t1."votes")::float8::float8)::text, 'null')
       ) || ']')
     from "public"."posts" t1
     where t1."deleted_at" is null),
    '[' || array_to_string(array(
      select concat_ws(',', coalesce(to_json(g2.k0::text)::text, 'null'), coalesce((+ g2.m0)::text, 'null'))
      from (
        select *
        from (select t3."status" as k0, count(*) as m0 from "public"."posts" t3 where t3."deleted_at" is null group by 1) g
        order by k0 nulls last limit 100001) g2
      order by g2.k0 nulls last),
     ',') || ']') as v
  offset 0) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     concat(
      cast('' as char(16777216) character set utf8mb4),
      coalesce(concat(
        '"',
        sum(
         case
          when if(charset(t1.`price`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset(t1.`price`))))
          ) then t1.`price`
         end),
        '"'),
       'null'),
      ',',
      coalesce(cast(cast(cast(avg(cast(case when if(
              charset(t1.`votes`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset(t1.`votes`))))
             ) then t1.`votes`
            end as double)) as double) as json) as char),
       'null')),
     ']')
   from `posts` t1
   where t1.`deleted_at` is null),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if(g2.k0 is null, 'null', json_quote(convert(g2.k0 using utf8mb4))), ',',
         coalesce(g2.m0, 'null')),
        ',')
       order by g2.k0 is null, g2.k0 separator ''),
      ''),
     count(*), ']')
   from (
     select *
     from (select t3.`status` as k0, count(*) as m0 from `posts` t3 where t3.`deleted_at` is null group by 1) g
     order by k0 is null, k0 limit 100001) g2)) as v;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     concat(
      cast('' as char(16777216) character set utf8mb4),
      coalesce(concat(
        '"',
        sum(case when if (
           charset (t1.`price`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset (t1.`price`))))
          ) then t1.`price`
         end),
        '"'),
       'null'),
      ',',
      coalesce(cast(avg (cast(case when if (
            charset (t1.`votes`) = 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset (t1.`votes`))))
           ) then t1.`votes`
          end as double)) as double),
       'null')),
     ']')
   from `posts` t1
   where t1.`deleted_at` is null),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (g2.k0 is null, 'null', json_quote(convert (g2.k0 using utf8mb4))), ',',
         coalesce(g2.m0, 'null')),
        ',')
       order by g2.k0 is null, g2.k0 separator ''),
      ''),
     count(*), ']')
   from (
     select *
     from (select t3.`status` as k0, count(*) as m0 from `posts` t3 where t3.`deleted_at` is null group by 1) g
     order by k0 is null, k0 limit 100001) g2)) as v;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    (
     select ('[' || concat_ws (',', json_quote(cast(round(sum(t1."price"), 2) as text)), json_quote(avg(t1."votes"))) || ']')
     from "posts" t1
     where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null),
    (
     select
      '[' || coalesce(group_concat(concat_ws (',', json_quote(cast(g2.k0 as text)), json_quote(g2.m0)), ',' order by g2.k0 nulls last), ''
      ) || ']'
     from (
       select *
       from (
         select t3."status" as k0, count(*) as m0
         from "posts" t3
         where (random() & 255 or joinery_tick (t3."id")) and t3."deleted_at" is null
         group by 1) g
       order by k0 nulls last limit 100001) g2)) as v
  limit -1 offset 0) r;
